package com.example.shop;

import org.springframework.cache.Cache;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.LoggingCacheErrorHandler;
import org.springframework.context.annotation.Configuration;

/** Takes prices from the database if the cache fails, so that orders come in without Redis. */
@Configuration
@EnableCaching
class Caching implements CachingConfigurer {
  @Override
  public CacheErrorHandler errorHandler() {
    return new LoggingCacheErrorHandler() {
      // An old price must not stay, so the job that changes it has to be tried again.
      @Override
      public void handleCacheEvictError(RuntimeException error, Cache cache, Object key) {
        throw error;
      }
    };
  }
}
