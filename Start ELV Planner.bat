@echo off
rem Double-click to set up ELV Planner and open its dashboard. Closing this window stops it.
title ELV Planner
set "ELV_PYTHON=python"
where /q py && set "ELV_PYTHON=py"
%ELV_PYTHON% -c "" >nul 2>&1 || goto no_python
%ELV_PYTHON% "%~dp0run.py" %* || pause
exit /b

:no_python
echo Install Python 3.14 from python.org, then double-click this file again.
echo Installez Python 3.14 depuis python.org, puis double-cliquez de nouveau sur ce fichier.
pause
exit /b 1
