program Recursion;
var N: integer;

function Factorial(N: integer): integer;
begin
  if N <= 1 then Factorial := 1 else Factorial := N * Factorial(N - 1)
end;

function Fibonacci(N: integer): integer;
begin
  if N < 2 then Result := N else Result := Fibonacci(N - 1) + Fibonacci(N - 2)
end;

function Ackermann(M, N: integer): integer;
begin
  if M = 0 then exit(N + 1);
  if N = 0 then exit(Ackermann(M - 1, 1));
  Ackermann := Ackermann(M - 1, Ackermann(M, N - 1))
end;

function Gcd(A, B: integer): integer;
begin
  if B = 0 then Gcd := A else Gcd := Gcd(B, A mod B)
end;

function IsOdd(N: integer): boolean; forward;

function IsEven(N: integer): boolean;
begin IsEven := (N = 0) or IsOdd(N - 1) end;

function IsOdd(N: integer): boolean;
begin IsOdd := (N <> 0) and IsEven(N - 1) end;

begin
  { From 13 on, the factorial does not fit in an integer. }
  for N := 10 to 17 do writeln(N:2, Factorial(N):13, Fibonacci(N):6);
  writeln(Ackermann(2, 3), ' ', Ackermann(3, 6), ' ', Gcd(1071, 462));
  writeln(IsEven(50000), ' ', IsOdd(50000))
end.
