(: How many lines ask a question that starts with a question word. :)
count(collection()//LINE[matches(., '^(Who|What|Where|When|Why|How)\W.*\?$')])
