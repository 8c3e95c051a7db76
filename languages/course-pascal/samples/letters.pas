program Letters(input, output);
{ Counts lines, words and letters. }
var
  Count: array ['A'..'Z'] of integer;
  Lines, Words: integer;
  InWord: boolean;
  C: char;
  I: integer;
begin
  for C := 'A' to 'Z' do Count[C] := 0;
  Lines := 0; Words := 0;
  while not eof(input) do
  begin
    InWord := false;
    while not eoln(input) do
    begin
      read(input, C);
      if C in ['a'..'z', 'A'..'Z'] then
      begin
        inc(Count[upcase(C)]);
        if not InWord then inc(Words)
      end;
      InWord := C in ['a'..'z', 'A'..'Z', '''']
    end;
    readln;
    inc(Lines)
  end;
  writeln(Lines, ' lines, ', Words, ' words');
  for C := 'A' to 'Z' do
    if Count[C] > 2 then
    begin
      write(C, Count[C]:3, ' ');
      for I := 1 to Count[C] do write('*');
      writeln
    end
end.
