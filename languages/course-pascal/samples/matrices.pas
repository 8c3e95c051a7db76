program Matrices;
{ The powers of a graph's adjacency matrix count its walks. }
const N = 4;
type
  Row = array [1..N] of integer;
  Matrix = array [1..N] of Row;
const Graph: Matrix = ((0, 1, 1, 0), (1, 0, 1, 0), (0, 0, 0, 1), (1, 1, 0, 0));
var Walks: Matrix; Kept: Row;

function Product(A, B: Matrix): Matrix;
var I, J, K: integer;
begin
  for I := 1 to N do
    for J := 1 to N do
    begin
      Result[I, J] := 0;
      for K := 1 to N do inc(Product[I][J], A[I, K] * B[K, J])
    end
end;

function Power(A: Matrix; Exponent: integer): Matrix;
begin
  if Exponent = 1 then Power := A
  else if odd(Exponent) then Power := Product(A, Power(A, Exponent - 1))
  else Power := Power(Product(A, A), Exponent div 2)
end;

procedure Show(var A: Matrix);
var I, J: integer;
begin
  for I := 1 to N do
  begin
    for J := 1 to N do write(A[I, J]:7);
    writeln
  end;
  writeln
end;

begin
  Walks := Power(Graph, 13);
  Show(Walks);
  Kept := Walks[1]; Walks[1] := Walks[N]; Walks[N] := Kept;
  Show(Walks);
  writeln(Power(Graph, 3)[2, 2])
end.
