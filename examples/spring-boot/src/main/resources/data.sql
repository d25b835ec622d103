insert into products values ('tea', 2.50, 100, 0), ('cup', 8.00, 100, 0), ('pot', 30.00, 1, 0);
insert into carriers values ('FR', 'Post'), ('DE', 'Post');
