create table products (sku varchar primary key, price numeric(9, 2), stock int, views int);
create table carriers (country varchar primary key, name varchar);
create table invoices (order_id varchar primary key, total numeric(9, 2));
create table sent_mail (address varchar, text varchar);
create table orders (
  id varchar primary key,
  email varchar,
  country varchar,
  card varchar,
  sku varchar references products,
  quantity int check (quantity > 0),
  total numeric(9, 2),
  status varchar,
  placed_at timestamp with time zone
);
