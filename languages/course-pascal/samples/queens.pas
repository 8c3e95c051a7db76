program Queens(output);
{ Counts the ways to place N queens that do not attack one another, and draws the first. }
const N = 8;
type Line = 1..N;
var
  Column: array [Line] of Line;
  Taken: array [Line] of boolean;
  Rising: array [2..2 * N] of boolean;
  Falling: array [1 - N..N - 1] of boolean;
  Solutions, I: integer;

procedure Draw;
var Row, Col: Line;
begin
  for Row := 1 to N do
  begin
    for Col := 1 to N do
      if Column[Row] = Col then write('Q':2) else write('.':2);
    writeln
  end
end;

procedure Place(Row: Line);
var Col: Line;

  procedure Mark(Used: boolean);
  begin
    Taken[Col] := Used;
    Rising[Row + Col] := Used;
    Falling[Row - Col] := Used
  end;

begin
  for Col := 1 to N do
    if not (Taken[Col] or Rising[Row + Col] or Falling[Row - Col]) then
    begin
      Column[Row] := Col;
      Mark(true);
      if Row < N then
        Place(Row + 1)
      else
      begin
        inc(Solutions);
        if Solutions = 1 then Draw
      end;
      Mark(false)
    end
end;

begin
  for I := 1 to N do Taken[I] := false;
  for I := low(Rising) to high(Rising) do Rising[I] := false;
  for I := 1 - N to N - 1 do Falling[I] := false;
  Solutions := 0;
  Place(1);
  writeln(Solutions, ' solutions')
end.
