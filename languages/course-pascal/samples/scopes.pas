program Scopes;
{ An inner routine sees the variables of the call in which it is declared, however it is reached. }
var X: integer;

procedure ShowGlobal;
begin writeln('global X = ', X) end;

function Outer(Depth: integer; var Sum: integer): integer;
var X: integer;

  procedure Bump;
  begin X := X + Depth; Sum := Sum + X end;

  procedure Middle(Times: integer);
  const Depth = 100;
  var Y: integer;

    procedure Inner;
    begin
      Bump;
      Y := Y + X + Depth;
      if Times > 1 then Middle(Times - 1);
      Outer := Y
    end;

  begin
    Y := Times;
    Inner;
    writeln('Times = ', Times, ', Y = ', Y)
  end;

begin
  X := 10 * Depth;
  if Depth < 2 then writeln('inner call gives ', Outer(Depth + 1, X));
  Middle(2);
  ShowGlobal;
  writeln('Depth = ', Depth, ', X = ', X)
end;

procedure Alias(var A, B: integer; C: integer);
begin A := A + 1; B := B * 2; C := 0 end;

var Abs: boolean;  { a standard name, declared anew }

begin
  X := 1;
  writeln(Outer(1, X));
  Alias(X, X, X);
  ShowGlobal;
  Abs := X > 0;
  writeln(Abs)
end.
