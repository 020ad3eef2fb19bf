@echo off
rem Runs Longshot on Windows. LONGSHOT_JAVA_OPTS adds JVM flags, such as -Xmx16g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
if not defined LONGSHOT_BACKEND set /p LONGSHOT_BACKEND=<"%~dp0backend"
set OMP_NUM_THREADS=1
"%JAVA%" "@%~dp0jvm.options" %LONGSHOT_JAVA_OPTS% -jar "%~dp0longshot.jar" %*
exit /b %ERRORLEVEL%
