-- Fills a table with about 20 MiB of random bytes, which do not compress, and scans it twice. The
-- table `size` has the number of frames that this is scaled to.
PRAGMA temp_store = memory;
CREATE TABLE photo(id INTEGER PRIMARY KEY, pixels BLOB, taken INTEGER);
WITH RECURSIVE counter(n) AS (
    SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < (SELECT frames * 5 FROM size))
INSERT INTO photo SELECT n, randomblob(990), n * 2654435761 % 1000003 FROM counter;
SELECT count(*), sum(length(pixels)) FROM photo WHERE taken % 7 = 0;
SELECT taken % 4, count(*), max(taken) FROM photo GROUP BY 1;
