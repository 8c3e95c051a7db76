program Sorting(input, output);
{ Sorts the same numbers in three ways. Each procedure gets a copy of them. }
const Most = 50;
type List = array [1..Most] of integer;
var Numbers: List; Count, I: integer;

procedure Swap(var A, B: integer);
var Kept: integer;
begin Kept := A; A := B; B := Kept end;

procedure Show(const Items: List);
var I: integer;
begin
  for I := 1 to Count do write(Items[I]:5);
  writeln
end;

procedure Insertion(Items: List);
var I, J, Next: integer;
begin
  for I := 2 to Count do
  begin
    Next := Items[I];
    J := I - 1;
    while (J >= 1) and (Items[J] > Next) do  // Items[0] is never read
    begin
      Items[J + 1] := Items[J];
      dec(J)
    end;
    Items[J + 1] := Next
  end;
  Show(Items)
end;

procedure Quick(Items: List);

  procedure Sort(Left, Right: integer);
  var I, J, Pivot: integer;
  begin
    I := Left; J := Right; Pivot := Items[(Left + Right) div 2];
    repeat
      while Items[I] < Pivot do inc(I);
      while Items[J] > Pivot do dec(J);
      if I <= J then begin Swap(Items[I], Items[J]); inc(I); dec(J) end
    until I > J;
    if Left < J then Sort(Left, J);
    if I < Right then Sort(I, Right)
  end;

begin
  Sort(1, Count);
  Show(Items)
end;

procedure Heap(Items: List);
var Last: integer;

  procedure Sift(Parent, Size: integer);
  var Child: integer;
  begin
    Child := 2 * Parent;
    if Child > Size then exit;
    if (Child < Size) and (Items[Child + 1] > Items[Child]) then inc(Child);
    if Items[Child] > Items[Parent] then
    begin
      Swap(Items[Parent], Items[Child]);
      Sift(Child, Size)
    end
  end;

begin
  for Last := Count div 2 downto 1 do Sift(Last, Count);
  for Last := Count downto 2 do
  begin
    Swap(Items[1], Items[Last]);
    Sift(1, Last - 1)
  end;
  Show(Items)
end;

begin
  readln(Count);
  for I := 1 to Count do read(Numbers[I]);
  Insertion(Numbers);
  Quick(Numbers);
  Heap(Numbers);
  Show(Numbers)
end.
