program Numbers;
{ Arithmetic has 64 bits. A variable keeps as many as its type has. }
const Least = -maxint - 1; Minus = -7; Big = 100000 * 100000; Mask = (1 shl 10 - 1) and not 5 xor 64;
type Colour = (Red, Green);
var M, N, I, Calls: integer; Small: 0..200; Signed: -5..5; Wide: int64; C: char; Hue: Colour;
begin
  M := maxint; N := Least; I := -1;
  writeln(M + 1, ' ', M * M, ' ', -N, ' ', N div I, ' ', N mod I, ' ', Big, ' ', Mask);
  writeln(sqr(M), ' ', sqr(M - 1), ' ', abs(N), ' ', abs(N - 1), ' ', succ(M), ' ', pred(N));
  writeln(M shl 1, ' ', I shr 1, ' ', not M, ' ', I xor M, ' ', -1 shr 1, ' ', abs(Least));
  writeln(Minus div 2, ' ', Minus mod 2, ' ', 7 div -2, ' ', 7 mod -2, ' ', odd(Minus), ' ', 2 - -3);
  I := M + 1; writeln(I);
  I := (M + M) div 2; writeln(I);
  I := 300; Small := I; Signed := I - 100; Wide := M; Wide := Wide * 4;
  writeln(Small, ' ', Signed, ' ', not Small, ' ', Small shl 26, ' ', Wide, ' ', ord(chr(I)), ' ', byte(I));
  writeln(Small + Small - 100, ' ', Small * Small < -I, ' ', Small - 100, ' ', (Small + Small - 100) mod 7);
  Hue := Red; dec(Hue); C := #255; writeln(ord(Hue), ' ', ord(succ(C)));
  for I := maxint - 1 to maxint do write(I:11);
  for C := #254 to #255 do write(ord(C):4);
  writeln;
  N := 3; Calls := 0;
  for I := 1 to N do begin N := 10; inc(Calls) end;
  writeln(Calls, ' ', I);
  for I := 5 to 4 do ;
  writeln(I)
end.
