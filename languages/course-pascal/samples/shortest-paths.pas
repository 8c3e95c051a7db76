program ShortestPaths(input, output);
{ Dijkstra's algorithm, on towns that are named by letters. }
const Far = maxint; Start = 'a';
type Town = Start..'f';
var
  Road: array [Town, Town] of integer;
  Best: array [Town] of record Distance: integer; From: Town; Done: boolean end;
  A, B: Town;
  Nearest: char;

procedure Route(T: Town);
begin
  if T <> Start then begin Route(Best[T].From); write(' -> ') end;
  write(T)
end;

begin
  for A := Start to 'f' do
  begin
    for B := Start to 'f' do Road[A, B] := Far;
    Best[A].Distance := Far; Best[A].Done := false
  end;
  while not eof do begin read(A, B); readln(Road[A, B]); Road[B, A] := Road[A, B] end;
  Best[Start].Distance := 0;
  while true do
  begin
    Nearest := ' ';
    for A := Start to 'f' do
    begin
      if Best[A].Done or (Best[A].Distance = Far) then continue;
      if (Nearest = ' ') or (Best[A].Distance < Best[Nearest].Distance) then Nearest := A
    end;
    if Nearest = ' ' then break;
    Best[Nearest].Done := true;
    for B := Start to 'f' do
      { The sum has 64 bits, so adding to Far does no harm. }
      if Best[Nearest].Distance + Road[Nearest, B] < Best[B].Distance then
      begin
        Best[B].Distance := Best[Nearest].Distance + Road[Nearest, B];
        Best[B].From := Nearest
      end
  end;
  for A := Start to 'f' do
    if Best[A].Done then begin write(Best[A].Distance:3, '  '); Route(A); writeln end
    else writeln('no road to ', A)
end.
