@echo off
rem Runs Facet from an unpacked archive on Windows.
setlocal
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"
rem The Vector API warns on standard error, so only a command that solves gets it.
set "options=client"
for %%a in (%*) do if "%%~a"=="--local" set "options=solver"
"%java%" "@%~dp0%options%.options" %FACET_JAVA_OPTIONS% "-Dfacet.server=%~dp0..\lib\server" "-Dfacet.options=%~dp0solver.options" -jar "%~dp0..\lib\cli\facet-cli.jar" %*
exit /b %errorlevel%
