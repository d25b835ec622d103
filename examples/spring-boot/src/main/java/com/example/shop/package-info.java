/** A shop that invoices its orders through a queue, with Spring Boot. */
@NullMarked
package com.example.shop;

import org.jspecify.annotations.NullMarked;
