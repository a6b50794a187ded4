{ Takes the K locations with the most buildings in reach, though they may be the same buildings. }
program Restoran;
var
  home, near: array[0..30] of longint;
  r, k, n, i, j, spot, best: longint;
begin
  readln(r, k, n);
  for i := 1 to n do readln(home[i]);
  for j := 1 to n do
  begin
    readln(spot);
    for i := 1 to n do
      if abs(home[i] - spot) <= r then inc(near[j]);
  end;
  for i := 1 to k do
  begin
    best := 1;
    for j := 2 to n do
      if near[j] > near[best] then best := j;
    near[best] := -1;
  end;
  for j := 1 to n do
    if near[j] < 0 then writeln(j);
end.
