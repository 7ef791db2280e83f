@echo off
rem On a network path, cmd.exe has just printed a warning that does not matter here.
cls
if not exist "%~dp0python\deepest.txt" goto packed
rem A folder of rules may be dropped on this file.
set "KUICHECK_DROPPED=%~1"
"%~dp0python\python.exe" -I "%~dp0kuicheck.exe"
if errorlevel 1 pause
exit /b

:packed
echo zip ファイルの中からは起動できません。
echo zip ファイルを右クリックして「すべて展開」を選び、展開が終わってから、
echo できたフォルダの start をダブルクリックしてください。
echo.
echo kuicheck cannot start from inside the zip. Right-click the zip, choose Extract All,
echo wait until it ends, and double-click start in the new folder.
pause
exit /b 2
