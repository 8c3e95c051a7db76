program Statements;
const Ten = 10;
var I, N: integer; S: string;
begin
  Ten := 11;
  for I := 1 to Ten do I := I + 1;
  for S := 1 to 2 do ;
  case N of
    1..5: ;
    3: ;
    I: ;
    'x':
  end;
  break;
  N;
  N := N div 0
end.
