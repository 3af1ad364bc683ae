<config xmlns="http://www.ehcache.org/v3">
  <cache alias="legacy">
    <expiry><ttl unit="minutes">3</ttl></expiry>
    <heap unit="entries">40</heap>
  </cache>
</config>
