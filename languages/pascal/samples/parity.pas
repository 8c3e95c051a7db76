{ Two procedures that call each other, the first before the second is declared. }
var
  ten: boolean;
  seven: boolean;

procedure even(n: integer; var answer: boolean);
var less: integer;
begin
  less := n - 1;
  if n = 0 then answer := true else odd(less, answer)
end;

procedure odd(n: integer; var answer: boolean);
var less: integer;
begin
  less := n - 1;
  if n = 0 then answer := false else even(less, answer)
end;

begin
  even(10, ten);
  even(3 + (5 - 1), seven)
end.
