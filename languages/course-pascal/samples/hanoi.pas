program Hanoi(output);
var Moves: integer;

procedure Move(Disks: integer; Source, Spare, Goal: char);
begin
  if Disks > 0 then
  begin
    Move(Disks - 1, Source, Goal, Spare);
    Moves := Moves + 1;
    writeln(Moves:2, ': disk ', Disks, ' from ', Source, ' to ', Goal);
    Move(Disks - 1, Spare, Source, Goal)
  end
end;

begin
  Moves := 0;
  Move(3, 'A', 'B', 'C')
end.
