{ Prints only two decimals. }
program Load;
var
  p, n, i: longint;
  s, v, total: int64;
begin
  readln(p, n);
  total := 0;
  for i := 1 to n do
  begin
    readln(s, v);
    total := total + s * v;
  end;
  writeln(total / p:0:2);
end.
