package com.example.shop;

/** What a customer has bought. */
record Order(String id, String email, String country, String card, String sku, int quantity) {}
