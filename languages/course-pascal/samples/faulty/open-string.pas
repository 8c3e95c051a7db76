program OpenString;
begin
  writeln('Hello)
end.
