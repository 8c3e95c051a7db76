program Palindromes(input, output);
var Line, Least: string; Short: string[5]; Gap: integer;

function Letters(S: string): string;
var I: integer;
begin
  Result := '';
  for I := 1 to length(S) do
    if upcase(S[I]) in ['A'..'Z'] then Result := Result + upcase(S[I])
end;

function Reversed(S: string): string;
begin
  if S = '' then Reversed := '' else Reversed := Reversed(copy(S, 2, maxint)) + S[1]
end;

begin
  Least := '~';
  while not eof do
  begin
    readln(Line);
    Short := Line;
    Gap := pos(' ', Line);
    writeln(Short:6, '|', copy(Line, 1, Gap - 1):6, '|', length(Line):3, Letters(Line) = Reversed(Letters(Line)):6);
    if Line < Least then Least := Line
  end;
  writeln('First in order: "' + Least + '"')
end.
