{ Euclid's algorithm. The subset has no `<`, so `compare` counts both numbers down. }
var
  result: integer;

procedure gcd(a: integer; b: integer; var g: integer);
var
  smaller: boolean;
begin
  while a <> b do
  begin
    compare(a, b, smaller);
    if smaller then b := b - a else a := a - b
  end;
  g := a
end;

procedure compare(a: integer; b: integer; var less: boolean);
var
  done: boolean;
begin
  done := false;
  while done = false do
    if b = 0 then
      begin less := false; done := true end
    else if a = 0 then
      begin less := true; done := true end
    else
      begin a := a - 1; b := b - 1 end
end;

begin
  gcd(1071, 462, result)
end.
