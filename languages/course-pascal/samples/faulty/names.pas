program Names;
var Total, Count, total: integer;

procedure Later(N: integer); forward;

procedure Show(N: integer);
var N: char;
begin
  writeln(Totl)
end;

begin
  Cuont := 0;
  Shw(1)
end.
