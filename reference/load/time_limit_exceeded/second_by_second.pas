{ Plays the download one second at a time. }
program Load;
var
  p, n, i: longint;
  s, v, left: int64;
  seconds: double;
begin
  readln(p, n);
  left := 0;
  seconds := 0;
  for i := 1 to n do
  begin
    readln(s, v);
    left := left + s * v;
    while left >= p do
    begin
      left := left - p;
      seconds := seconds + 1;
    end;
  end;
  writeln(seconds + left / p:0:6);
end.
