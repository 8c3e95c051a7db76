var n: integer;
begin
  while n <> 3
    n := n + 1;
  n := true
end.
