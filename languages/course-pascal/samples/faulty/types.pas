program Types;
type Point = record X, Y: integer end;
var N: integer; C: char; Done: boolean; P: Point; Row: array [1..5] of integer;
begin
  N := 'a';
  C := 'abc';
  if N then Done := 1;
  if N > 0 and N < 9 then N := 0;
  N := N + Done;
  Row[C] := N[1];
  P.Z := Row.X;
  writeln(P);
  N := integer
end.
