program LongNumbers;
{ 50! and the 200th power of 2, in an array of digits. }
type Long = record Used: integer; Digit: array [0..99] of 0..9 end;
var Number: Long; I: integer;

function One: Long;
begin One.Used := 1; One.Digit[0] := 1 end;

procedure Multiply(var N: Long; By: integer);
var I: integer; Carry: integer = 0;
begin
  I := 0;
  while (I < N.Used) or (Carry > 0) do
  begin
    if I < N.Used then Carry := Carry + N.Digit[I] * By;
    N.Digit[I] := Carry mod 10;
    Carry := Carry div 10;
    I := I + 1
  end;
  N.Used := I
end;

procedure Show(N: Long);
var I: integer;
begin
  for I := N.Used - 1 downto 0 do
  begin
    write(chr(ord('0') + N.Digit[I]));
    if (I > 0) and (I mod 3 = 0) then write(',')
  end;
  writeln
end;

begin
  Number := One;
  for I := 2 to 50 do Multiply(Number, I);
  Show(Number);
  Number := One;
  for I := 1 to 200 do Multiply(Number, 2);
  Show(Number)
end.
