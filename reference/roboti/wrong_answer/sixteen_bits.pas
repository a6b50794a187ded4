{ Keeps the coordinates in 16-bit integers. }
{$R-}
program Roboti;
var
  x, y: array[1..1000] of smallint;
  n, i, j, a, b: longint;
  l, r, u, d: boolean;
  plan: ansistring;
begin
  readln(n);
  for i := 1 to n do
  begin
    readln(a, b);
    x[i] := smallint(a);
    y[i] := smallint(b);
  end;
  plan := '';
  for i := 1 to n do
  begin
    l := true; r := true; u := true; d := true;
    for j := 1 to n do
    begin
      if (y[j] = y[i]) and (x[j] < x[i]) then l := false;
      if (y[j] = y[i]) and (x[j] > x[i]) then r := false;
      if (x[j] = x[i]) and (y[j] > y[i]) then u := false;
      if (x[j] = x[i]) and (y[j] < y[i]) then d := false;
    end;
    if l then plan := plan + 'L'
    else if r then plan := plan + 'R'
    else if u then plan := plan + 'U'
    else if d then plan := plan + 'D'
    else begin plan := '-1'; break; end;
  end;
  writeln(plan);
end.
