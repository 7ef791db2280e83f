@echo off
cls
if not exist "%~dp0python\deepest.txt" goto packed
rem Unlike cd, pushd also enters a network path.
pushd "%~dp0"
set "PATH=%~dp0;%PATH%"
title kuicheck
echo このウィンドウでは kuicheck コマンドを使えます。一覧は kuicheck --help で表示します。
echo The kuicheck command works in this window. kuicheck --help lists what it does.
echo.
echo   kuicheck check examples\hkd-road\pile-foundation.toml -o "%%USERPROFILE%%\report.pdf"
"%ComSpec%" /d /k
popd
exit /b

:packed
echo 先に zip ファイルを右クリックし、「すべて展開」を選んでください。
echo First right-click the zip and choose Extract All.
pause
exit /b 2
