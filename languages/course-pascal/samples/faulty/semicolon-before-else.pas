program SemicolonBeforeElse;
var N: integer;
begin
  read(N);
  if N > 0 then writeln('positive');
  else writeln('not positive')
end.
