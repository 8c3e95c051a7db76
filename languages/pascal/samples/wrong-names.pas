var
  total: integer;
  count: integer;
  total: boolean;

procedure add(step: integer);
var step: integer;
begin
  totl := total + step
end;

begin
  add(count);
  count(1);
  total := add
end.
