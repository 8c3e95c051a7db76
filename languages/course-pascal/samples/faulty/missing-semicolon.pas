program MissingSemicolon;
var N: integer;
begin
  N := 1
  writeln(N)
end.
