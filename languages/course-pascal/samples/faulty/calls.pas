program Calls;
const Ten = 10;
var N: integer; C: char; Row: array [1..5] of integer;

procedure Swap(var A, B: integer);
begin end;

function Twice(N: integer): integer;
begin Twice := 2 * N end;

begin
  Swap(N);
  Swap(N, N + 1);
  Swap(N, C);
  N := Twice(C);
  N := Twice;
  N := Twice(1, 2);
  N := Swap(N, N);
  Twice := 3;
  Twice(1) := 3;
  N := Row(1);
  read(Ten);
  N := abs(N:2)
end.
