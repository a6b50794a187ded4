uses crt, sysutils;
var
  table: array[0..600 * 1048576] of byte;
  heap: array of byte;
  line, what: ansistring;
  n, i: int64;

function depth(n: int64): int64;
begin
  if n = 0 then depth := 0 else depth := depth(n - 1) + 1
end;

procedure uselocalarray;
var local: array[0..400 * 1048576] of byte;
begin
  fillchar(local, 1048576, 1)
end;

begin
  clrscr;
  readln(line);
  what := copy(line, 1, pos(' ', line) - 1);
  n := strtoint64(copy(line, pos(' ', line) + 1, 20));
  case what of
    'fill': begin setlength(heap, n shl 20); fillchar(heap[0], n shl 20, 1) end;
    'static': fillchar(table, n shl 20, 1);
    'stream': while not eof do readln;
    'recurse': if depth(n) <> n then halt(9);
    'spin': while true do inc(i);
    'sleep': sleep(n * 1000);
    'blank': while true do write(stringofchar(#10, 4096));
    'drip': while true do begin writeln; flush(output) end;
    'local': uselocalarray;
    'stderr': write(stderr, stringofchar('e', n shl 20));
  end;
  writeln('ok');
  flush(output);
  case what of
    'pause': begin readkey; readln end;
    'crash': i := pint64(n)^;
    'divide': i := 7 div n;
    'exit': halt(n);
  end
end.
