program Calendar(input, output);
type
  Weekday = (Mon, Tue, Wed, Thu, Fri, Sat, Sun);
  Workday = Mon..Fri;
  Month = 1..12;
const
  Names: array [Month] of string[9] = ('January', 'February', 'March', 'April', 'May', 'June', 'July',
    'August', 'September', 'October', 'November', 'December');
var
  Year, Day: integer;
  Shown: Month;
  Today: Weekday;
  Work: Workday;
  Count: array [Weekday] of integer;

function Leap(Year: integer): boolean;
begin
  Leap := (Year mod 4 = 0) and (Year mod 100 <> 0) or (Year mod 400 = 0)
end;

function Days(M: Month; Year: integer): integer;
begin
  case M of
    4, 6, 9, 11: Days := 30;
    2: Days := 28 + ord(Leap(Year));
    otherwise Days := 31
  end
end;

function FirstDay: Weekday;
var Passed, M: integer;
begin
  Passed := 365 * (Year - 1) + (Year - 1) div 4 - (Year - 1) div 100 + (Year - 1) div 400;
  for M := 1 to Shown - 1 do Passed := Passed + Days(M, Year);
  FirstDay := Weekday(Passed mod 7)
end;

begin
  readln(Shown, Year);
  writeln(Names[Shown]:16, Year:5);
  for Today := low(Weekday) to high(Weekday) do begin write(' ', Today); Count[Today] := 0 end;
  writeln;
  Today := FirstDay;
  write('':4 * ord(Today));
  for Day := 1 to Days(Shown, Year) do
  begin
    write(Day:4);
    inc(Count[Today]);
    if Today = Sun then begin writeln; Today := Mon end else Today := succ(Today)
  end;
  writeln;
  for Work := Fri downto Mon do write(Work:4, Count[Work], ';');
  writeln
end.
