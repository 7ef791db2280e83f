// The phrases of the first page, and of choosing a checklist.
import { withWords } from "./words.js";

const WORDS = {
  whichJob: ["What would you like to check?", "何を照査しますか"],
  jobsHint: ["Look at an example, or start from a blank form. Nothing leaves this computer.", "設計例を開くか、空の入力画面から始めてください。データはこのコンピュータの外へ出ません。"],
  openExample: ["Open the example", "設計例を開く"],
  startBlank: ["Start blank", "新規に入力"],
  openSheet: ["Choose a file…", "シートを選ぶ…"],
  openExampleSheet: ["Try an example", "見本で試す"],
  exampleSheet: ["A made-up sheet, with a slip put in on purpose.", "架空の計算シートです。わざと誤りを入れてあります。"],
  saveExampleSheet: ["Save this workbook", "このブックを保存"],
  singleChecklists: ["Single checklists", "個別のチェックリスト"],
  singleHint: ["For one member or one part of a document. A title opens its blank form.", "部材ひとつ、基準の一部だけを照査するときに使います。名称を押すと空の入力画面が開きます。"],
  hasDifferences: ["(some printed figures disagree)", "(原典の値との不一致あり)"],
  whichChecklist: ["What does this file calculate?", "このファイルは何の計算ですか"],
  likelyHint: ["These know most of its words. If none is right, choose from the list above.", "ファイル中の用語から選んだ候補です。当てはまらなければ、上の一覧から選んでください。"],
  noneLikely: ["Choose its checklist from the list above.", "上の一覧からチェックリストを選んでください。"],
  wordsKnown: ["Words found", "一致した用語"],
};

export const t = withWords(WORDS);
