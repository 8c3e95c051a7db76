program Reading;
var A, B: integer; C: char; S: string[3];
begin
  read(A, C, B); writeln(A, ' ', ord(C), ' ', B, ' ', eoln);
  readln; read(S); writeln(S, eoln);
  readln(C); writeln(C);
  read(C); writeln(ord(C));
  readln(A); writeln(A, eof);
  read(A); writeln(A, eof, eoln);
  read(C); readln; writeln(ord(C))
end.
