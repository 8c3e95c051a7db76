program Life;
{ A glider crosses a board whose edges meet. }
const Size = 6; Last = Size - 1;
type Board = array [0..Last, 0..Last] of boolean;
var
  Now: Board;
  Look: array [boolean] of char;
  Next: array [0..Last] of array [0..Last] of boolean;
  Generation, R, C: integer;

function Neighbours(R, C: integer): integer;
var Down, Across: -1..1;
begin
  Result := -ord(Now[R, C]);
  for Down := -1 to +1 do
    for Across := -1 to +1 do
      if Now[(R + Down + Size) mod Size, (C + Across + Size) mod Size] then Result := Result + 1
end;

begin
  Look[false] := '.'; Look[true] := '#';
  for R := 0 to Last do for C := 0 to Last do Now[R, C] := false;
  Now[0, 1] := true; Now[1, 2] := true; Now[2, 0] := true; Now[2, 1] := true; Now[2, 2] := true;
  for Generation := 0 to 18 do
  begin
    if Generation mod 9 = 0 then
    begin
      writeln('Generation ', Generation);
      for R := 0 to Last do
      begin
        for C := 0 to Last do write(Look[Now[R, C]]);
        writeln
      end
    end;
    for R := 0 to Last do
      for C := 0 to Last do
        case Neighbours(R, C) of
          0, 1, 4..8: Next[R, C] := false;
          2: Next[R, C] := Now[R, C];
          3: Next[R, C] := true;
        end;
    Now := Next
  end
end.
