program Shuffle;
{ Deals cards with a generator of its own: a function without parameters that changes a variable. }
const Ranks = '23456789TJQKA'; Suits = 'cdhs';
var Deck: array [0..51] of integer; Seed, I, J, Kept: integer;

function Random: integer;
begin
  Seed := Seed * 1103515245 + 12345;
  Random := Seed shr 16 and $7FFF
end;

begin
  Seed := 2024;
  for I := 0 to 51 do Deck[I] := I;
  for I := 51 downto 1 do
  begin
    J := Random mod (I + 1);
    Kept := Deck[I]; Deck[I] := Deck[J]; Deck[J] := Kept
  end;
  for I := 0 to 51 do
  begin
    write(Ranks[Deck[I] mod 13 + 1]:2, Suits[Deck[I] div 13 + 1]);
    if I mod 13 = 12 then writeln
  end;
  writeln(Random - Random, ' ', Seed)
end.
