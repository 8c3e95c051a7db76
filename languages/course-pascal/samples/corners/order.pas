program Order;
{ Pascal leaves the order of evaluation open. This is Free Pascal's. }
var G, X: integer; V: array [1..9] of integer;

function F(N: integer): integer;
begin write('<', N, '>'); G := G + 1; F := N end;

procedure P(A, B, C: integer);
begin writeln(A:2, B:2, C:2) end;

begin
  writeln(F(1) - F(2) * F(3));
  G := 1; writeln(G + F(1));
  G := 1; X := G + F(1); writeln(X);
  G := 1; X := 2 * G + F(1); writeln(X);
  G := 1; writeln(G = F(1));
  G := 1; P(F(1), G, F(3));
  G := 1; V[1] := 0; V[2] := 0; V[G] := F(5); writeln(V[1], V[2]);
  V[F(1)] := F(2); inc(V[F(3)], F(4)); writeln;
  for X := F(1) to F(2) do write(X);
  writeln((F(1) > 1) and (F(2) > 1), (F(3) > 1) or (F(4) > 1))
end.
