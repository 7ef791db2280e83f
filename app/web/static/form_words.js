// The phrases of a form's steps, its presets and an example's remarks.
import { withWords } from "./words.js";

export const t = withWords({
  steps: ["Steps", "入力の手順"],
  lastStep: ["Compare and sign", "照合・確認"],
  allSteps: ["All on one page", "すべて表示"],
  left: ["left: ", "残り "],
  toMend: ["to correct", "要修正"],
  toJudge: ["to judge: ", "要判断 "],
  stepDone: ["nothing is missing", "未入力なし"],
  back: ["Back", "前へ"],
  next: ["Next: ", "次へ: "],
  nextNeeded: ["Go to an empty field", "未入力の欄へ"],
  judgeHint: ["To settle an item marked “review”, click it in the results, then sign it off or reject it.", "「要判断」の項目は、照査結果でその名称を押し、確認済みにするか差し戻してください。"],
  needsRows: ["Fill in this table, from its first row.", "この表の入力が必要です。1 行目から入力してください。"],
  needsColumns: ["Columns to fill in: ", "入力が必要な列: "],
  type: ["type", "タイプ"],
  makeCases: ["Make the usual cases: ", "標準のケースを作る: "],
  fromLogFile: ["Take from a boring log…", "柱状図 (XML) から取り込む…"],
  toDifferences: ["Show them", "該当する値へ"],
  why: ["Why: ", "理由: "],
});
