PROGRAM Sieve(OUTPUT);
(* The sieve of Eratosthenes, in the capitals of older books. *)
CONST Limit = 300; PerLine = 12;
VAR
  Prime: PACKED ARRAY [2..Limit] OF BOOLEAN;
  N, Multiple, Found: INTEGER;
BEGIN
  FOR N := 2 TO Limit DO Prime[N] := TRUE;
  N := 2;
  WHILE SQR(N) <= Limit DO
  BEGIN
    Multiple := SQR(N);
    REPEAT
      Prime[Multiple] := FALSE;
      Multiple := Multiple + N
    UNTIL Multiple > Limit;
    REPEAT N := SUCC(N) UNTIL Prime[N]
  END;
  Found := 0;
  FOR n := 2 TO limit DO
    IF prime[n] THEN
    BEGIN
      WRITE(OUTPUT, N:5);
      Found := Found + 1;
      IF Found MOD PerLine = 0 THEN WRITELN(OUTPUT)
    END;
  WRITELN;
  WRITELN(Found, ' primes')
END.
