"""Address translation on paper: the model of `faultline translate`, the quizzes and gdb."""
