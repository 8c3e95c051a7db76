;; Plain `guile FILE` starts to compile this file, which takes far longer than to interpret it. So this
;; drops the note about compiling, unless it has been shown, runs the program and leaves the compiler.
(eval-when (compile)
  (when (and %load-should-auto-compile
             (equal? (current-filename) (false-if-exception (canonicalize-path (car (command-line))))))
    (let ((messages (dup->fdes 2)))
      (dup2 (open-fdes "/dev/null" O_WRONLY) 2)
      (force-output (current-warning-port))
      (dup2 messages 2))
    (catch 'quit
      (lambda () (primitive-load (current-filename)))
      (lambda (key status)
        (abort-to-prompt (default-prompt-tag) (lambda (continuation) (exit status)))))))
