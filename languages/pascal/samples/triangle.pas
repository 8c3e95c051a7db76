(* Pascal's triangle, a row at a time. `fill` reaches into the block around it. *)
VAR
  rows: ARRAY [0..5] OF ARRAY [0..5] OF INTEGER;
  n: INTEGER;

PROCEDURE next(above: ARRAY [0..5] OF INTEGER; VAR row: ARRAY [0..5] OF INTEGER);
VAR
  width: INTEGER;

  PROCEDURE fill(k: INTEGER);
  VAR
    sum: INTEGER;
  BEGIN
    IF k = width THEN
      row[0] := 1
    ELSE
    BEGIN
      sum := above[k - 1] + above[k];
      row[k] := sum;
      fill(k + 1)
    END
  END;

BEGIN
  width := n + 1;
  fill(1)
END;

BEGIN
  rows[0][0] := 1;
  n := 1;
  WHILE n <> 6 DO
  BEGIN
    next(rows[n - 1], rows[n]);
    n := n + 1
  END
END.
