{ What console programs use of it. Nothing waits, and nothing changes the output. }
{$mode fpc}
unit windows;
interface
const CP_UTF8 = 65001; STD_OUTPUT_HANDLE = -11;
procedure Sleep(milliseconds: cardinal);
function GetTickCount: cardinal;
function GetStdHandle(which: longint): longint;
function SetConsoleCP(page: cardinal): boolean;
function SetConsoleOutputCP(page: cardinal): boolean;
function SetConsoleTextAttribute(handle: longint; colors: word): boolean;
implementation
uses unix, baseunix;
procedure Sleep(milliseconds: cardinal); begin end;
function GetTickCount: cardinal;
var now: timeval;
begin fpgettimeofday(@now, nil); GetTickCount := cardinal(now.tv_sec * 1000 + now.tv_usec div 1000) end;
function GetStdHandle(which: longint): longint; begin GetStdHandle := 1 end;
function SetConsoleCP(page: cardinal): boolean; begin SetConsoleCP := true end;
function SetConsoleOutputCP(page: cardinal): boolean; begin SetConsoleOutputCP := true end;
function SetConsoleTextAttribute(handle: longint; colors: word): boolean; begin SetConsoleTextAttribute := true end;
end.
