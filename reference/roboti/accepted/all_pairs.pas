{ Compares every robot with every other to see which sides are blocked. }
program Roboti;
var
  x, y: array[1..1000] of longint;
  count, i, j: longint;
  left, right, up, down: boolean;
  plan: ansistring;
begin
  readln(count);
  for i := 1 to count do readln(x[i], y[i]);
  plan := '';
  for i := 1 to count do
  begin
    left := true; right := true; up := true; down := true;
    for j := 1 to count do
    begin
      if (y[j] = y[i]) and (x[j] < x[i]) then left := false;
      if (y[j] = y[i]) and (x[j] > x[i]) then right := false;
      if (x[j] = x[i]) and (y[j] > y[i]) then up := false;
      if (x[j] = x[i]) and (y[j] < y[i]) then down := false;
    end;
    if left then plan := plan + 'L'
    else if right then plan := plan + 'R'
    else if up then plan := plan + 'U'
    else if down then plan := plan + 'D'
    else
    begin
      plan := '-1';
      break;
    end;
  end;
  writeln(plan);
end.
