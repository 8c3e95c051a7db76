var
  n: integer;
  done: boolean;
  v: array [1..3] of integer;
begin
  n := done;
  while n do n := n - true;
  done := v = v;
  n[1] := v[done]
end.
