program Reals;
var Sum, Count: integer;

procedure Mean;
var Mean: real;
begin end;

begin
  writeln(Sum / Count);
  Sum := 2.5;
  writeln(sqrt(Sum))
end.
