{ Dynamic programming over the last chosen location. Location 0 is too far away to serve anyone. }
program Restoran;
var
  home, spot: array[0..30] of longint;
  best, next: array[0..30, 0..30] of longint;
  reach, restaurants, count, left, last, following, gain, i: longint;
begin
  readln(reach, restaurants, count);
  for i := 1 to count do readln(home[i]);
  for i := 1 to count do readln(spot[i]);
  spot[0] := -reach;

  for left := 1 to restaurants do
    for last := 0 to count - left do
      for following := count - left + 1 downto last + 1 do
      begin
        gain := best[left - 1, following];
        for i := 1 to count do
          if (abs(home[i] - spot[following]) <= reach) and (abs(home[i] - spot[last]) > reach) then
            inc(gain);
        if gain >= best[left, last] then
        begin
          best[left, last] := gain;
          next[left, last] := following;
        end;
      end;

  last := 0;
  for left := restaurants downto 1 do
  begin
    last := next[left, last];
    writeln(last);
  end;
end.
