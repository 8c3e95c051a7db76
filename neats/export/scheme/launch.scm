;; Plain `guile FILE` starts to compile this file, which takes far longer than most translations. So this
;; drops the note about compiling, unless it has been shown, interprets the program and leaves the compiler.
;; Delete this form if the program has long loops.
(eval-when (compile)
  (when (and %load-should-auto-compile
             (equal? (current-filename) (false-if-exception (canonicalize-path (car (command-line))))))
    (let ((messages (dup->fdes 2)))
      (dup2 (open-fdes "/dev/null" O_WRONLY) 2)
      (force-output (current-warning-port))
      (dup2 messages 2))
    ;; On its way out, the exception of `exit` has the compiler delete its unfinished file.
    (let ((status 1))
      (dynamic-wind
        noop
        (lambda ()
          (with-throw-handler 'quit
            (lambda () (primitive-load (current-filename)))
            (lambda (key code) (set! status code))))
        (lambda () (flush-all-ports) (primitive-exit status))))))
