var a: array[1..10] of longint; k, sum: longint; small: integer; big: int64; p: ^longint;
function down(n: longint): longint;
begin
  down := down(n + 1) + 1; // 1: The call on line # goes ever deeper
end;
begin
  readln(k); sum := 0; p := nil; big := 4000000000;
  if k = 1 then sum := down(0);
  if k = 2 then a[k - 2] := 1; // 2: Line # uses an index outside its array, or a value
  if k = 3 then small := k * 20000; // 3: Line # computes a number that does not fit its type.
  if k = 4 then big := big * big; // 4: Line # computes a number that does not fit its type.
  if k = 5 then sum := 1 div (k - 5); // 5: Line # divides by zero.
  if k = 6 then sum := p^; // 6: Line # touches memory that is not its own.
  if k = 7 then writeln(sqrt(-k)); // 7: Line # computes something undefined
  writeln(sum)
end.
