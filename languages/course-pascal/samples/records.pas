program Records(input, output);
{ Reads a class list, and prints it by total mark. }
const Tests = 3;
type
  Date = record Day: 1..31; Month: 1..12; Year: integer end;
  Student = record
    Name: packed array [1..8] of char;
    Born: Date;
    Marks: array [1..Tests] of 0..100;
    Passed: boolean;
  end;
var
  Roll: array [1..10] of Student;
  Kept: Student;
  Size, I, J: integer;

function Total(Who: Student): integer;
var I: integer;
begin
  Total := 0;
  for I := 1 to Tests do Total := Total + Who.Marks[I]
end;

procedure ReadStudent(var Who: Student);
var I: integer;
begin
  with Who, Born do
  begin
    for I := 1 to 8 do read(Name[I]);
    read(Day, Month, Year);
    for I := 1 to Tests do read(Marks[I]);
    readln;
    Passed := Total(Who) >= 50 * Tests
  end
end;

begin
  Size := 0;
  while not eof do begin Size := Size + 1; ReadStudent(Roll[Size]) end;
  for I := 1 to Size - 1 do
    for J := Size downto I + 1 do
      if Total(Roll[J]) > Total(Roll[J - 1]) then
      begin
        Kept := Roll[J]; Roll[J] := Roll[J - 1]; Roll[J - 1] := Kept
      end;
  for I := 1 to Size do
    with Roll[I] do
    begin
      write(Name, Born.Day:3, '.', Born.Month:2, '.', Born.Year, Total(Roll[I]):5, Passed:7);
      if Name = 'Second  ' then write('  *');
      writeln
    end
end.
