@echo off
rem Runs Longshot on Windows. LONGSHOT_JAVA_OPTS adds JVM flags, such as -Xmx16g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
if not defined LONGSHOT_BACKEND set /p LONGSHOT_BACKEND=<"%~dp0backend"
set "TORCH="
if not "%LONGSHOT_BACKEND%"=="cpu" set "TORCH=-Dorg.bytedeco.javacpp.maxPhysicalBytes=0"
set OMP_NUM_THREADS=1
"%JAVA%" "@%~dp0jvm.options" %TORCH% %LONGSHOT_JAVA_OPTS% -cp "%~dp0torch\*;%~dp0longshot.jar" dev.longshot.pipeline.Longshot %*
exit /b %ERRORLEVEL%
