program Calculator(input, output);
{ Evaluates one expression on each line, by recursive descent. }
var Ch: char;

procedure Next;
begin
  repeat
    if eoln then Ch := ';' else read(Ch)
  until Ch <> ' '
end;

function Expression: integer;
var Sum: integer;

  function Term: integer;
  var Product: integer; Op: char;

    function Factor: integer;
    begin
      case Ch of
        '0'..'9':
          begin
            Result := 0;
            repeat
              Result := 10 * Result + ord(Ch) - ord('0');
              Next
            until (Ch < '0') or (Ch > '9')
          end;
        '(': begin Next; Factor := Expression(); Next end;
        '-': begin Next; Factor := -Factor() end;
      else
        writeln('what is ''', Ch, '''?');
        halt
      end
    end;

  begin
    Product := Factor;
    while (Ch = '*') or (Ch = '/') or (Ch = '%') do
    begin
      Op := Ch;
      Next;
      case Op of
        '*': Product := Product * Factor;
        '/': Product := Product div Factor;
        '%': Product := Product mod Factor
      end
    end;
    Term := Product
  end;

begin
  Sum := Term;
  while Ch in ['+', '-'] do
    if Ch = '+' then begin Next; Sum := Sum + Term end
    else begin Next; Sum := Sum - Term end;
  Expression := Sum
end;

begin
  while not eof do
  begin
    Next;
    writeln(Expression);
    readln
  end
end.
