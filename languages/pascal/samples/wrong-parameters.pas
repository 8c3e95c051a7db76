var
  n: integer;
  done: boolean;

procedure copy(source: integer; var target: integer);
var unused: integer;
begin
  target := source
end;

begin
  copy(n);
  copy(n, n, n);
  copy(done, n);
  copy(n, done);
  copy(n, n + 1)
end.
