/** A shop that works off its orders through queues, with Spring Boot. */
@NullMarked
package com.example.shop;

import org.jspecify.annotations.NullMarked;
