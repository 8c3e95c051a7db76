program Declarations;
var N: integer;

procedure Bounds;
var Row: array [1..N] of integer;
begin end;

procedure Backwards;
type Range = 9..0;
begin end;

procedure Huge;
var Table: array [integer] of char;
begin end;

procedure Short;
const Primes: array [1..4] of integer = (2, 3, 5);
begin end;

function Half(N: integer): integer; forward;
function Half(N: char): integer;
begin end;

procedure Sum(Row: array [1..5] of integer);
begin end;

function Nothing;
begin end;

begin
end.
