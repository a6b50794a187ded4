{ Prints the answer in Pascal's default form, with a leading space and an exponent. }
program Load;
var
  bandwidth, count, i: longint;
  seconds, speed, total: int64;
begin
  readln(bandwidth, count);
  total := 0;
  for i := 1 to count do
  begin
    readln(seconds, speed);
    total := total + seconds * speed;
  end;
  writeln(total / bandwidth);
end.
