tests: tally.o test.o
	$(CC) $(LDFLAGS) $^ -o $@

test: tests
	./tests

.PHONY: test
