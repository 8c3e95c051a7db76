program EqualsForAssignment;
var N: integer;
begin
  N = 1
end.
